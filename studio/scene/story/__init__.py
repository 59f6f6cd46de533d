"""What users add to a film, as it is saved: media, marks, sound, narration and a house style."""
