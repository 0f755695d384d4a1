"""What runs the model many times: sizing, fitting and uncertainty."""
