"""What our own Kafka clients take from the user's settings."""

import re
from collections.abc import Mapping
from typing import Any

PREFIX = "lzw.client."

# Ours, the group's, a producer's, the callbacks, and those that change what is fetched or from
# where. A follower, which client.rack would choose, may lag. oauth_cb stays, since it is the login.
_NOT_INHERITED = re.compile(
    r"lzw\..*"
    r"|group\..*|(session\.timeout|heartbeat\.interval|max\.poll\.interval)\.ms"
    r"|partition\.assignment\.strategy|(enable\.)?auto\.(commit|offset).*"
    r"|isolation\.level|check\.crcs|enable\.partition\.eof|max\.partition\.fetch\.bytes"
    r"|transaction.*|enable\.(idempotence|gapless\.guarantee)|(request\.required\.)?acks"
    r"|queue\..*|queuing\..*|linger\.ms|batch\..*|compression\..*|(sticky\.)?partition(er|ing).*"
    r"|(message\.send\.max\.)?retries|delivery\..*|(message|request)\.timeout\.ms"
    r"|(?!oauth_cb).*_cb|on_.*|logger|(key|value)\.(de)?serializer|statistics\.interval\.ms"
    r"|plugin\.library\.paths|default\.topic\.config|client\.rack|fetch\..*|queued\..*"
)

# The arguments of kafka-python and aiokafka that say how to connect, and librdkafka's names.
_TRANSLATED = {
    "bootstrap_servers": "bootstrap.servers",
    "client_id": "client.id",
    "security_protocol": "security.protocol",
    "sasl_mechanism": "sasl.mechanism",
    "sasl_plain_username": "sasl.username",
    "sasl_plain_password": "sasl.password",
    "sasl_kerberos_service_name": "sasl.kerberos.service.name",
    "ssl_cafile": "ssl.ca.location",
    "ssl_certfile": "ssl.certificate.location",
    "ssl_keyfile": "ssl.key.location",
    "ssl_password": "ssl.key.password",
    "ssl_crlfile": "ssl.crl.location",
    "ssl_ciphers": "ssl.cipher.suites",
}
_INSTEAD = {
    "ssl_context": "ssl.ca.location, and any ssl.certificate.location and ssl.key.location",
    "sasl_oauth_token_provider": "oauth_cb",
}


def inherited(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return librdkafka's settings, from its own or from those of kafka-python or aiokafka."""
    is_foreign = "bootstrap_servers" in given
    client = {}
    for name, value in given.items():
        if _NOT_INHERITED.fullmatch(name) or (is_foreign and value is None):
            continue
        if not is_foreign or "." in name or name == "oauth_cb":
            client[name] = value
        elif name in _TRANSLATED:
            client.setdefault(_TRANSLATED[name], value)
        elif name == "ssl_check_hostname":
            client.setdefault("ssl.endpoint.identification.algorithm", "https" if value else "none")
        elif name.startswith(("ssl_", "sasl_", "socks", "proxy")):
            # The connection depends on it, so it stays, to be refused by name.
            client[name] = value
    if "metadata.broker.list" in client:
        client["bootstrap.servers"] = client.pop("metadata.broker.list")
    client |= {
        name.removeprefix(PREFIX): value for name, value in given.items() if name.startswith(PREFIX)
    }
    if isinstance(addresses := client.get("bootstrap.servers"), list | tuple | set | frozenset):
        client["bootstrap.servers"] = ",".join(map(str, addresses))
    return client


def refuse_foreign(client: Mapping[str, Any]) -> None:
    """Raise ValueError for another client's setting that has no translation."""
    for name in client.keys() & _INSTEAD.keys():
        raise ValueError(f"kafka-lzw cannot connect with {name}. Give {_INSTEAD[name]} instead.")
    if not client.get("bootstrap.servers"):
        for name in client:
            if re.search(r"(bootstrap.?servers?|brokers?|hosts)$", name, re.I) and client[name]:
                raise ValueError(f"kafka-lzw does not know {name}. Give bootstrap.servers instead.")
