import http.server
import io
import tarfile
import threading

import numpy as np
import pytest

import xchoke
from tests.conftest import third_party
from tests.paper_layout import write_model_cache
from tests.readers.layouts import assert_same_table


@pytest.fixture
def folder(world, tmp_path):
    return write_model_cache(world, tmp_path / "held" / "caches" / "model_cache_2019")


def packed(folder, *extra):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        archive.add(folder, folder.name)
        for member in extra:
            archive.addfile(member, io.BytesIO())
    return stream.getvalue()


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XCHOKE_DATA_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("MARITIME_CHOKE_DATA", raising=False)
    monkeypatch.setattr("platformdirs.user_data_dir", lambda *_: str(tmp_path / "nothing"))
    return tmp_path / "cache"


@pytest.fixture
def server(folder):
    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.server.requests += 1
            content = b"<html>Sign in</html>" if self.path == "/page" else packed(folder)
            self.send_response(404 if self.path == "/absent" else 200)
            self.send_header("Content-Length", str(len(content)))
            self.end_headers()
            self.wfile.write(content[:5000] if self.path == "/cut" else content)

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.requests, running.url = 0, f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


def test_packed_or_unpacked_with_its_own_geography(world, tmp_path):
    world["lost_share"] = world.lost_share / 2
    folder = write_model_cache(world, tmp_path / "model_cache_2019")
    (tmp_path / "archive.tar.gz").write_bytes(packed(folder))
    for path in (folder, tmp_path, tmp_path / "archive.tar.gz"):
        assert_same_table(xchoke.open_table(path), world)


def test_the_sample_gives_the_authors_losses():
    world = xchoke.open_table(third_party("tables/model_cache_sample.tar.gz"))
    losses = world.choke.scenarios(["hormuz", "danish", "taiwan_luzon"], bundle="published").world_loss
    assert 100 * losses.values == pytest.approx([2.1362, 0.2142, 0.0567], abs=0.005)


def test_downloads_once(server, cache, world, capsys):
    for _ in range(2):
        assert_same_table(xchoke.datasets.paper2019(url=f"{server.url}/whole"), world)
    assert server.requests == 1
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize("path", ["cut", "absent", "page"])
def test_a_failed_download_leaves_nothing_and_says_what_to_do(server, cache, path):
    with pytest.raises(xchoke.DownloadError, match="in a browser, then save it as"):
        xchoke.datasets.paper2019(url=f"{server.url}/{path}")
    assert not list(cache.iterdir())


def test_no_network(server, cache):
    server.shutdown()
    server.server_close()
    with pytest.raises(xchoke.DownloadError, match=r"ConnectionError.*paper2019\(path\)"):
        xchoke.datasets.paper2019(url=server.url)


def test_reuses_the_copy_of_maritime_choke(server, cache, folder, world, monkeypatch):
    monkeypatch.setenv("MARITIME_CHOKE_DATA", str(folder.parents[1]))
    assert_same_table(xchoke.datasets.paper2019(url=server.url), world)
    assert server.requests == 0


def test_a_member_outside_the_folder_is_refused(folder, tmp_path):
    (tmp_path / "archive.tar.gz").write_bytes(packed(folder, tarfile.TarInfo("../stray.txt")))
    with pytest.raises(xchoke.TableError, match="outside the archive's folder"):
        xchoke.open_table(tmp_path / "archive.tar.gz")


def test_no_pickle_is_loaded(folder):
    np.save(folder / "f.npy", np.array([{}], dtype=object))
    with pytest.raises(xchoke.TableError, match=r"cannot read f\.npy"):
        xchoke.open_table(folder)
