"""Aligning pictures beside OpenCV's SIFT with MAGSAC: from pixels in memory to a fitted warp."""
import numpy as np

import project
from cases import best_time, heading, report
from drawn_views import about_the_middle, leaves, view
from matching import grey, label_with, ours, public_sets


def sift(frames):
    import cv2
    (first, ones), (second, others) = (cv2.SIFT_create().detectAndCompute(f, None) for f in frames)
    nearest = cv2.BFMatcher().knnMatch(ones, others, k=2)
    good = [a for a, b in nearest if a.distance < 0.8 * b.distance]
    if len(good) >= 4:
        cv2.findHomography(np.float32([first[m.queryIdx].pt for m in good]),
                           np.float32([second[m.trainIdx].pt for m in good]), cv2.USAC_MAGSAC, 3)


def jobs():
    yield from public_sets("pairs")
    if stains := sorted((project.DATA / "kidney").glob("*.jpg"), reverse=True):
        yield "`kidney`", [grey(path) for path in stains]
    large = leaves(1, (6000, 4000), 60_000)
    other = view(large, about_the_middle(7, 0.95, bend=3))[0]
    yield "Drawn, 24 megapixels", [large, np.nan_to_num(other)]


def bench_pictures():
    heading("Aligning pictures")
    for label, frames in jobs():
        result = ours(frames)
        as_bytes = [np.uint8(frame.clip(0, 255)) for frame in frames]
        # SIFT takes over a minute for the largest.
        peer = ("SIFT", best_time(lambda: sift(as_bytes))) if frames[0].size < 1e7 else None
        report(label_with(label, result), result["seconds"], peer)
