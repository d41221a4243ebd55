"""How pages write times. Django takes this from a locale, whatever the settings say."""
