"""The client behind a TLS proxy whose certificate no usual root has signed."""

import asyncio
import ssl
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from ipaddress import ip_address

import pytest
import wattbook_client as wb
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec


@pytest.fixture
def pem(tmp_path):
    """A key and its own certificate for loopback."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=A private authority")
    loopback = x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))])
    day = timedelta(days=1)
    certificate = (
        x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
        .add_extension(loopback, critical=False)
        .sign(key, hashes.SHA256())
    )
    encoding, plain = serialization.Encoding.PEM, serialization.NoEncryption()
    secret = key.private_bytes(encoding, serialization.PrivateFormat.PKCS8, plain)
    file = tmp_path / "private.pem"
    file.write_bytes(secret + certificate.public_bytes(encoding))
    return file


async def proxy_for(server, pem):
    """It also asks each caller for the same certificate."""
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH, cafile=pem)
    context.load_cert_chain(pem)
    context.verify_mode = ssl.CERT_REQUIRED

    async def pour(source, target):
        with suppress(OSError):
            while data := await source.read(1 << 16):
                target.write(data)
        target.close()

    async def join(from_client, to_client):
        port = int(server.url.rpartition(":")[2])
        from_server, to_server = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(pour(from_client, to_server), pour(from_server, to_client))

    return await asyncio.start_server(join, "127.0.0.1", 0, ssl=context)


async def test_requests_and_streams_use_the_given_authority_and_certificate(server, pem):
    key, product = server.enrol().key, server.fresh_product()
    context = ssl.create_default_context(cafile=pem)
    context.load_cert_chain(pem)
    async with await proxy_for(server, pem) as proxy:
        url = f"https://127.0.0.1:{proxy.sockets[0].getsockname()[1]}"
        async with wb.AsyncClient(url, key=key, timeout=60, retry_for=0) as doubter:
            with pytest.raises(wb.Unreachable, match="CERTIFICATE_VERIFY_FAILED"):
                await doubter.place(product, "sell", quantity=1, price=300)
            with pytest.raises(wb.Unreachable, match="CERTIFICATE_VERIFY_FAILED"):
                await doubter.stream().__aenter__()

        async with wb.AsyncClient(url, key=key, timeout=60, ssl=context) as client:
            placed = await client.place(product, "sell", quantity=1, price=300)
            async with client.stream() as stream:
                assert await stream.cancel_all() == [placed.order_id]

        def blocking():
            with wb.Client(url, key=key, timeout=60, ssl=context) as client:
                return client.order(placed.order_id).status

        assert await asyncio.to_thread(blocking) == "cancelled"
