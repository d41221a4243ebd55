"""The project's assumptions: their register, the page that lists them all, and what a refuted one puts in doubt."""
