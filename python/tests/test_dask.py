"""A real cluster: a scheduler and two worker processes, which talk over the loopback interface."""

import os
from pathlib import Path

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from support import command, encoder_processes, raises_code, terrain, wait_for_exit

import ans_codec.fsspec
from ans_codec.zarr import AnsCodec


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        preload=["ans_codec.fsspec"],
        local_directory=tmp_path_factory.mktemp("dask"),
    )
    with cluster, Client(cluster) as client:
        yield client
        encoders = [process for pid in client.run(os.getpid).values() for process in encoder_processes(pid)]
    for process in encoders:
        wait_for_exit(process)


def test_both_workers_write_and_read_a_zarr_store(client, tmp_path):
    grid = terrain(800, 800).astype("i2")
    path = str(tmp_path / "grid.zarr")
    da.from_array(grid, chunks=100).to_zarr(path, compressors=AnsCodec())

    workers = client.run(os.getpid).values()
    assert [bool(encoder_processes(pid)) for pid in workers] == [True, True]
    assert command(Path(path, "c/7/1").read_bytes(), "-d") == grid[700:, 100:200].tobytes()
    np.testing.assert_array_equal(da.from_zarr(path).compute(), grid)


@pytest.mark.usefixtures("client")
def test_reads_and_writes_many_csv_files(tmp_path):
    table = pd.DataFrame({"row": range(24_000), "value": terrain(120, 200).ravel()})
    for part in range(24):
        text = table[part * 1000 : (part + 1) * 1000].to_csv(index=False)
        Path(f"in-{part:02}.csv.ans").write_bytes(ans_codec.compress(text.encode()))

    parts = dd.read_csv(tmp_path / "in-*.csv.ans", blocksize=None)
    assert parts.npartitions == 24
    pd.testing.assert_frame_equal(parts.compute().reset_index(drop=True), table)

    written = parts.to_csv(tmp_path / "out-*.csv.ans", compression="ans", index=False, header=False)
    joined = b"".join(Path(name).read_bytes() for name in written)
    assert command(joined, "-d").decode() == table.to_csv(index=False, header=False)


def test_the_cluster_listens_on_this_machine_only(client):
    processes = [psutil.Process(pid) for pid in [os.getpid(), *client.run(os.getpid).values()]]
    sockets = [socket for process in processes for socket in process.net_connections()]
    assert {socket.laddr.ip for socket in sockets if socket.status == psutil.CONN_LISTEN} == {"127.0.0.1"}


def test_an_error_on_a_worker_arrives_with_its_code(client):
    with raises_code("NOT_ANS"):
        client.submit(ans_codec.decompress, b"plain text").result()
