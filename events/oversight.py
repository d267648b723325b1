"""Commands and events of disclosure and surveillance."""

from events.records import Command, Event


class PublishNotice(Command):
    pass


class NoticePublished(Event):
    pass


OversightCommand = PublishNotice
OversightEvent = NoticePublished
