from pathlib import Path

import grpc
from google.protobuf import descriptor_pb2, json_format, message_factory

_files = descriptor_pb2.FileDescriptorSet.FromString(Path("shop.binpb").read_bytes()).file
Order = message_factory.GetMessages(_files)["shop.Order"]

# A connection of its own knows nothing of an earlier outage.
OPTIONS = [("grpc.use_local_subchannel_pool", 1), ("grpc.enable_http_proxy", 0)]
KINDS = {"Watch": "unary_stream", "Import": "stream_unary", "Chat": "stream_stream"}


def method(channel, name):
    make = getattr(channel, KINDS.get(name, "unary_unary"))
    return make(f"/shop.Orders/{name}", Order.SerializeToString, Order.FromString)


def call(server, name, request):
    """The notes of the replies, then any status but OK."""
    got = []
    with server.intercept(grpc.insecure_channel(server.target, OPTIONS)) as channel:
        try:
            message = json_format.ParseDict(request, Order())
            replies = method(channel, name)(iter([message]) if name in ("Import", "Chat") else message)
            for reply in replies if name in ("Watch", "Chat") else [replies]:
                got.append(reply.note)
        except grpc.RpcError as error:
            got.append(error.code().name)
    return ",".join(got)
