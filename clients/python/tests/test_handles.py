"""A client that was given up in one process must not be freed in its child."""

import gc

from confluent_kafka.admin import AdminClient
from samples import in_child

from kafka_lzw._handles import Handle


def test_a_closed_client_that_awaits_collection_does_not_harm_a_child():
    handle = Handle(AdminClient)
    gc.disable()
    try:
        # As the traceback of a failed request does.
        cycle = [handle.open({"log_level": 0})]
        cycle.append(cycle)
        handle.close()
        del cycle

        def connect_and_collect():
            # Its threads take the places of the parent's.
            own = Handle(AdminClient)
            own.open({"log_level": 0})
            return gc.collect()

        assert in_child(connect_and_collect) > 0
    finally:
        gc.enable()
        gc.collect()
