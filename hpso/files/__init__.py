"""Reading instance files and writing schedules. Private: use `hpso.load` and `hpso.save`."""
