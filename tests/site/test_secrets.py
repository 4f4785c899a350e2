from gateway.site.secrets import Secrets


def test_a_secret_loses_the_line_end_that_an_environment_file_left_on_it(monkeypatch):
    monkeypatch.setenv("TWILIO_AUTH_TOKEN", "made-up\r")
    assert Secrets().twilio_auth_token.get_secret_value() == "made-up"


def test_a_blank_token_is_no_token(monkeypatch):
    monkeypatch.setenv("MCI_API_TOKEN", " \r")
    assert Secrets().mci_api_token is None
