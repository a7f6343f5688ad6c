"""The shelfcast command."""
