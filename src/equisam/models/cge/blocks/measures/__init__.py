"""Results that a study switches on. These blocks change no equation."""
