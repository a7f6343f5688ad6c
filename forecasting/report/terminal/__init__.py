"""What `shelfcast show` prints."""
