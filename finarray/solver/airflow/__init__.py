"""The flow of still air, solved beside the metal."""
