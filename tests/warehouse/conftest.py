from tests.pipelines.site import site  # noqa: F401
