"""Opening, saving and recovering work, and the pages that come before an event is open."""
