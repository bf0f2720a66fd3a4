"""A page in the browser, watched for what no page of ours may do."""

from contextlib import contextmanager


@contextmanager
def watched(browser, within, width, **settings):
    """It may ask for nothing but addresses that start with `within`, may raise no error, and must fit its width."""
    context = browser.new_context(viewport={"width": width, "height": 800}, is_mobile=width < 500, **settings)
    page, problems = context.new_page(), []

    def refuse(route):
        problems.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith((within, "data:", "blob:")), refuse)
    page.on("pageerror", lambda error: problems.append(error))
    yield page
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    context.close()
    assert not problems
