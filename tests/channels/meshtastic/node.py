"""A stand-in for a Meshtastic node, which speaks its wire protocol to the real package."""

import asyncio

from tests.channels.links.support import Peer
from tests.shared import unavailable

try:
    from meshtastic.protobuf import channel_pb2, mesh_pb2, portnums_pb2
except ImportError:
    unavailable("needs the meshtastic extra")

US, MEDIC, EVERYONE = 0x0A0B0C0D, 0x00B2C3D4, 0xFFFFFFFF
START = b"\x94\xc3"
PUBLIC_KEY, SECRET_KEY = b"\x01", bytes(range(32))


class StandInNode(Peer):
    def __init__(self):
        super().__init__()
        self.keys = [PUBLIC_KEY, SECRET_KEY, SECRET_KEY[::-1]]  # of its channels
        self.packets = []  # those it was given to transmit
        self.times = []  # when it was given each
        self.kept = []  # heard while no client was attached
        self.greetings = self.heartbeats = 0
        self.answers_heartbeats = True
        self.on_packet = lambda packet: None
        self._stream = b""

    def text(self, body, packet_id, *, to=US, sender=MEDIC, **fields):
        payload = body if isinstance(body, bytes) else body.encode()
        data = mesh_pb2.Data(portnum=portnums_pb2.TEXT_MESSAGE_APP, payload=payload)
        fields = {"from": sender, "pki_encrypted": to != EVERYONE} | fields
        return mesh_pb2.MeshPacket(id=packet_id, to=to, decoded=data, **fields)

    def hears(self, *text, **fields):
        self.tell(packet=self.text(*text, **fields))

    def routes(self, packet, *, sender, error=0):
        routing = mesh_pb2.Routing(error_reason=error).SerializeToString()
        data = mesh_pb2.Data(
            portnum=portnums_pb2.ROUTING_APP, payload=routing, request_id=packet.id
        )
        self.tell(packet=mesh_pb2.MeshPacket(to=US, decoded=data, **{"from": sender}))

    def tell(self, **fields):
        self.write_frame(mesh_pb2.FromRadio(**fields).SerializeToString())

    def write_frame(self, body):
        self.write(START + len(body).to_bytes(2) + body)

    def received(self, data):
        self._stream += data
        while (start := self._stream.find(START)) >= 0:
            body = start + 4
            end = body + int.from_bytes(self._stream[start + 2 : body])
            if len(self._stream) < end:
                return
            frame, self._stream = self._stream[body:end], self._stream[end:]
            self._obey(mesh_pb2.ToRadio.FromString(frame))

    def _obey(self, order):
        match order.WhichOneof("payload_variant"):
            case "want_config_id":
                self._greet(order.want_config_id)
            case "heartbeat":
                self.heartbeats += 1
                if self.answers_heartbeats:
                    self.tell(queueStatus={"free": 16, "maxlen": 16})
            case "packet":
                self.packets.append(order.packet)
                self.times.append(asyncio.get_running_loop().time())
                self.on_packet(order.packet)

    def _greet(self, config_id):
        self.greetings += 1
        self.tell(my_info={"my_node_num": US})
        self.tell(node_info={"num": US, "user": {"id": f"!{US:08x}"}})
        for index, key in enumerate(self.keys):
            role = channel_pb2.Channel.SECONDARY if index else channel_pb2.Channel.PRIMARY
            self.tell(channel={"index": index, "role": role, "settings": {"psk": key}})
        self.tell(config_complete_id=config_id)
        while self.kept:
            self.tell(packet=self.kept.pop(0))
