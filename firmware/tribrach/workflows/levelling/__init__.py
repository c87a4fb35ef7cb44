"""Line levelling, from typed readings or a digital level."""
