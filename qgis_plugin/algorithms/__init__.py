"""The Processing provider. Users' models hold its ids, parameters and outputs, so those never change."""
