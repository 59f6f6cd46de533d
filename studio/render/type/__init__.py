"""Type: the fonts, the captions and read-outs, and the labels and where they go."""
