"""What people change, and its log."""
