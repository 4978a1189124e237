"""The notices job: tell people of new alerts by e-mail and webhook, through the outbox."""

from jobs.notices.delivery import run, send_trial
from jobs.notices.transports import DeliveryError, send_mail

__all__ = ["DeliveryError", "run", "send_mail", "send_trial"]
