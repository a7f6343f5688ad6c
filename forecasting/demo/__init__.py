"""Sample chains to try Shelfcast on."""
