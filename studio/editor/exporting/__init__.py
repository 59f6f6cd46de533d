"""The dialogs and processes that write films, stills, kits and figures."""
