"""The IR and the passes over it, which every back end shares."""
