import asyncio


async def until(probe, seconds=10):
    """The probe's first truthy value, on the real clock. It may be a coroutine function."""
    async with asyncio.timeout(seconds):
        while True:
            value = probe()
            if value := (await value if asyncio.iscoroutine(value) else value):
                return value
            await asyncio.sleep(0.005)
