"""write_images.py OUT: one frame as OpenCV saves it in each format, and as raw little-endian."""

import sys
from pathlib import Path

import cv2
import numpy as np

out = Path(sys.argv[1])
random = np.random.default_rng(1)
depth = (3000 + random.integers(0, 3, (37, 53)).cumsum(axis=1) * 47).astype(np.uint16)
depth[random.random(depth.shape) < 0.1] = 0
depth[5, 5] = 65535
depth.astype("<u2").tofile(out / "pixels")

for name, image, options in [
    ("good/png/0.png", depth, []),
    ("good/png-9/0.PNG", depth, [cv2.IMWRITE_PNG_COMPRESSION, 9]),
    ("good/pgm/0.pgm", depth, []),
    ("good/pgm-plain/0.pgm", depth, [cv2.IMWRITE_PXM_BINARY, 0]),
    ("good/tiff-lzw/0.tiff", depth, []),
    ("good/tiff-plain/0.tif", depth, [cv2.IMWRITE_TIFF_COMPRESSION, 1]),
    ("good/tiff-deflate/0.tif", depth, [cv2.IMWRITE_TIFF_COMPRESSION, 8]),
    ("8-bit/pgm/0.pgm", depth.astype(np.uint8), []),
    ("8-bit/tiff/0.tif", depth.astype(np.uint8), []),
    ("colour/tiff/0.tif", np.dstack([depth] * 3), []),
]:
    (out / name).parent.mkdir(parents=True)
    assert cv2.imwrite(str(out / name), image, options)
