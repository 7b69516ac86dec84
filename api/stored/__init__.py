"""The programs that store a release's results, which later versions must open."""
