"""Where the type goes in a frame: the captions, the read-outs, the cards and the labels."""
