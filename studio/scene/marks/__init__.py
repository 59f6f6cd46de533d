"""Where the user’s marks lie, when they show, what they say, and how they are changed."""
