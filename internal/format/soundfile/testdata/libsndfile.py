"""Decodes files with libsndfile, whose sndfile-convert would normalise them.

For each path on standard input it prints a line with the number of bytes, and
then the samples as interleaved floats.
"""
import ctypes
import sys

READ, BLOCK_FRAMES = 0x10, 4096
library = ctypes.CDLL("libsndfile.1.dylib" if sys.platform == "darwin" else "libsndfile.so.1")
library.sf_open.restype = ctypes.c_void_p
library.sf_readf_float.restype = ctypes.c_int64

for path in sys.stdin.buffer:
    info = ctypes.create_string_buffer(32)
    file = ctypes.c_void_p(library.sf_open(path.rstrip(b"\n"), READ, info))
    channels = int.from_bytes(info[12:16], sys.byteorder)
    block, samples = (ctypes.c_float * (BLOCK_FRAMES * channels))(), bytearray()
    while frames := library.sf_readf_float(file, block, ctypes.c_int64(BLOCK_FRAMES)):
        samples += bytes(block)[: 4 * channels * frames]
    library.sf_close(file)
    sys.stdout.buffer.write(b"%d\n%s" % (len(samples), samples))
    sys.stdout.buffer.flush()
