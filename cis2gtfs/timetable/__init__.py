"""Messages to the model, one rule a file. `build` applies them in order."""
