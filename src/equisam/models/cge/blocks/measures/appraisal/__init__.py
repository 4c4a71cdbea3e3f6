"""What policies cost, what they gain for it, and the present values of both."""
