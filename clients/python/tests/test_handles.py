"""A client that was given up in one process must not be freed in its child."""

import gc

from confluent_kafka.admin import AdminClient
from samples import in_child, run_program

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


def test_nor_does_a_collection_in_a_fork_hook_that_runs_before_ours():
    program = """
import gc, os, signal, threading, time

def start_threads_and_collect():
    signal.alarm(20)
    for _ in range(4):
        threading.Thread(target=time.sleep, args=[60]).start()
    gc.collect()

os.register_at_fork(after_in_child=start_threads_and_collect)

import weakref
from confluent_kafka.admin import AdminClient
from kafka_lzw._handles import Handle

gc.disable()
handle = Handle(AdminClient)
cycle = [handle.open({"log_level": 0})]
client = weakref.ref(cycle[0])
cycle.append(cycle)
handle.close()
del cycle
if not os.fork():
    os._exit(client() is None)
assert os.wait()[1] == 0
gc.collect()
assert client() is None
"""
    run_program(program)
