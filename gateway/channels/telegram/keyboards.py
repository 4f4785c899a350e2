"""The buttons under a text. Typing always works, so one that cannot be sent is left out."""

from telegram import InlineKeyboardButton, InlineKeyboardMarkup, KeyboardButton, ReplyKeyboardMarkup

from gateway.addresses import is_group
from gateway.channels.base import Outbound
from gateway.channels.telegram.updates import encodable
from gateway.outbound import Button

MOST_DATA_BYTES, MOST_IN_A_ROW, MOST_BUTTONS = 64, 8, 100


def keyboard(message: Outbound) -> InlineKeyboardMarkup | ReplyKeyboardMarkup | None:
    rows, room = [], MOST_BUTTONS
    for wanted in message.buttons:
        row = [_inline(each) for each in wanted if _can_be_sent(each)][: min(MOST_IN_A_ROW, room)]
        room -= len(row)
        if row:
            rows.append(row)
    if rows:
        return InlineKeyboardMarkup(rows)
    if message.contact_button and not is_group(message.to):  # a group would refuse the whole text
        button = KeyboardButton(message.contact_button, request_contact=True)
        return ReplyKeyboardMarkup([[button]], resize_keyboard=True, one_time_keyboard=True)
    return None


def _can_be_sent(button: Button) -> bool:
    size = len(encodable(button.text).encode())
    return bool(button.label.strip()) and 0 < size <= MOST_DATA_BYTES


def _inline(button: Button) -> InlineKeyboardButton:
    return InlineKeyboardButton(encodable(button.label), callback_data=encodable(button.text))
