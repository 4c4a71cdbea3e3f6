import numpy as np
import pandas as pd
import pytest

from equisam.io import read_matrix, write_matrix
from equisam.pipeline.store.matrix import read_stored_matrix


@pytest.mark.parametrize(
    "labels", [["a", "b", "c"], ["01", "NA", "1.10"], ["=x", "total", 'a,"b"'], ["é", "米", "-x"]]
)
def test_the_quick_reader_agrees_with_the_full_one(tmp_path, labels):
    cells = np.random.default_rng(0).normal(size=(3, 3)) * [1e-9, 1, 1e12] * (1 - np.eye(3))
    write_matrix(pd.DataFrame(cells, labels, labels), tmp_path / "sam.csv")
    expected = read_matrix(tmp_path / "sam.csv").frame
    pd.testing.assert_frame_equal(
        read_stored_matrix(tmp_path / "sam.csv"), expected, check_exact=True
    )
