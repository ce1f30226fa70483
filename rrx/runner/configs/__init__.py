"""From arguments and config files to cells, as Hydra would compose them."""
