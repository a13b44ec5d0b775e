"""What `nrpkit.testing.check` asks of each kind of component, and the random cases that it asks it on."""
