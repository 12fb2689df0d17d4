"""For a shop that keeps more about its users. Each has the arguments `user` and `link`."""

from django.dispatch import Signal

# The user's email is known to be theirs. It comes at each sign-in, and when they confirm it.
email_confirmed = Signal()
# Also has `previous`, the earlier phone. Either may be empty.
phone_changed = Signal()
# It comes before the user's email and name go.
user_erased = Signal()
# The account is closed, because the imported one, `successor`, has turned out to be theirs.
user_replaced = Signal()
