class AnsError(Exception):
    """A failure to compress or decompress.

    Match on `code`, such as `"TRUNCATED"` or `"INVALID_OPTION"`. The message is for people.
    """

    __module__ = "ans_codec"

    def __init__(self, code: str, message: str) -> None:
        # Pickle rebuilds an exception from the arguments that are passed on here.
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message
