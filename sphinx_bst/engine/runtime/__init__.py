"""What compiled styles run on."""
