"""From a molecule's graph to its properties to its fate in the environment."""
