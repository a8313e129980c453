"""What every problem shares. Private: use the names that `hpso` exports."""
