"""Planning with lasting piles, a wash plant or a limit on risk, none of which is linear."""
