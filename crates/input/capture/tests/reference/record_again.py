"""record_again.py LIBRARY BAG OUT: has the Orbbec SDK play twelve frames into its own recorder.

Run it without a network, since the SDK looks for cameras there.
"""

import ctypes
import os
import sys
from ctypes import byref, c_void_p

DEPTH_STREAM, NO_LOG, LAST_FRAME = 3, 5, 11


def main(path: str, bag: str, out: str) -> None:
    library = ctypes.CDLL(path)

    def call(name: str, *arguments: object) -> c_void_p:
        function, error = getattr(library, f"ob_{name}"), c_void_p()
        function.restype = c_void_p
        result = function(*arguments, byref(error))
        library.ob_error_get_message.restype = ctypes.c_char_p
        assert not error, (name, library.ob_error_get_message(error))
        return c_void_p(result)

    call("set_logger_severity", NO_LOG)
    device = call("create_playback_device", bag.encode())
    pipeline, config = call("create_pipeline_with_device", device), call("create_config")
    call("config_enable_stream", config, DEPTH_STREAM)
    recorder = call("create_record_device", device, out.encode(), True)
    call("pipeline_start_with_config", pipeline, config)
    # The recorder gets every frame, but a busy pipeline keeps only the newest.
    number = None
    while number != LAST_FRAME:
        frames = call("pipeline_wait_for_frameset", pipeline, 60_000)
        assert frames, "the bag ended early"
        number = call("frame_get_index", call("frameset_get_depth_frame", frames)).value
    call("delete_record_device", recorder)
    # The SDK's threads race with its own shutdown.
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
