"""Reads one camera's depth with `rosbags`, `mcap` or the OpenNI2 library.

read_recording.py RECORDING TOPIC OUT writes each frame to OUT as its time in microseconds and its
pixels, little-endian, and prints fx and fy. For an .oni file, TOPIC is instead a new file into
which OpenNI2 records the frames again.
"""

import ctypes
import math
import os
import struct
import sys
from ctypes import byref, c_float, c_int, c_uint64, c_void_p
from pathlib import Path

import numpy as np

# Bytes that follow the fields of a standard image.
ORBBEC_IMAGE_ADDITIONS = 45


def read_bag(path, topic):
    from rosbags.rosbag1 import Reader
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    frames, focal = [], None
    with Reader(path) as reader:
        for connection, _, data in reader.messages():
            is_lens = connection.topic.endswith(("Depth_0/info/camera_info", "ProfileType_3"))
            if connection.topic != topic and not is_lens:
                continue
            store = get_typestore(Stores.ROS1_NOETIC)
            if connection.msgtype not in store.types:
                store.register(get_types_from_msg(connection.msgdef.data, connection.msgtype))
            added = ORBBEC_IMAGE_ADDITIONS if "frameType" in connection.topic else 0
            message = store.deserialize_ros1(data[: len(data) - added], connection.msgtype)
            if is_lens:
                focal = message.K[[0, 4]] if hasattr(message, "K") else message.cameraIntrinsic[:2]
            else:
                frames.append((micros(message), message.data.tobytes()))
    return frames, focal


def read_mcap(path, topic):
    from mcap.reader import make_reader
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    frames, focal, store = [], None, get_typestore(Stores.EMPTY)
    topics = [topic, topic.replace("image_raw", "camera_info")]
    with path.open("rb") as file:
        for schema, channel, record in make_reader(file, validate_crcs=True).iter_messages(topics):
            store.register(get_types_from_msg(schema.data.decode(), schema.name))
            standard = get_typestore(Stores.ROS2_HUMBLE)
            assert store.hash_rihs01(schema.name) == standard.hash_rihs01(schema.name)
            message = store.deserialize_cdr(record.data, schema.name)
            if channel.topic == topic:
                assert (message.encoding, message.step) == ("16UC1", 2 * message.width)
                frames.append((micros(message), message.data.tobytes()))
            else:
                focal = message.k[[0, 4]]
    return frames, focal


def micros(message):
    return message.header.stamp.sec * 10**6 + round(message.header.stamp.nanosec / 1000)


class OniFrame(ctypes.Structure):
    _fields_ = (
        ("size", c_int),
        ("data", c_void_p),
        ("sensor", c_int),
        ("micros", c_uint64),
        ("index", c_int),
        ("width", c_int),
        ("height", c_int),
    )


def read_oni(path, copy):
    library = ctypes.CDLL("libOpenNI2.so.0")

    def call(name, *arguments):
        assert getattr(library, "oni" + name)(*arguments) == 0, name

    def stream_property(number, value):
        call("StreamGetProperty", stream, number, byref(value), byref(c_int(4)))
        return value.value

    speed, repeat, depth_sensor, frame_count, fields_of_view = 100, 101, 3, 8, (1, 2)
    device, stream, recorder = c_void_p(), c_void_p(), c_void_p()
    call("Initialize", 2002)
    call("DeviceOpen", bytes(path), byref(device))
    call("DeviceSetProperty", device, speed, byref(c_float(-1)), 4)
    call("DeviceSetProperty", device, repeat, byref(c_int(0)), 4)
    call("DeviceCreateStream", device, depth_sensor, byref(stream))
    call("CreateRecorder", copy.encode(), byref(recorder))
    call("RecorderAttachStream", recorder, stream, 0)
    call("RecorderStart", recorder)
    call("StreamStart", stream)
    frames, pointer = [], ctypes.POINTER(OniFrame)()
    for _ in range(stream_property(frame_count, c_int())):
        call("StreamReadFrame", stream, byref(pointer))
        frame = pointer.contents
        frames.append((frame.micros, ctypes.string_at(frame.data, frame.size)))
    angles = [stream_property(number, c_float()) for number in fields_of_view]
    focal = [side / 2 / math.tan(a / 2) for side, a in zip((frame.width, frame.height), angles, strict=True)]
    library.oniRecorderStop(recorder)
    call("RecorderDestroy", byref(recorder))
    return frames, focal


if __name__ == "__main__":
    path, topic, out = Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])
    read = {".bag": read_bag, ".mcap": read_mcap, ".oni": read_oni}[path.suffix]
    frames, focal = read(path, topic)
    out.write_bytes(b"".join(struct.pack("<q", time) + pixels for time, pixels in frames))
    print(*np.asarray(focal, float), flush=True)
    # OpenNI2's threads race with its own shutdown.
    os._exit(0)
