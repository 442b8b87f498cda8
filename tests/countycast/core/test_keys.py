import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from countycast.core.keys import in_order, kept, positions, repeats

KEYS = st.tuples(st.sampled_from([None, "", "a", "b", "10"]), st.sampled_from([None, -3, 0, 5, 10**12]))


@given(st.lists(KEYS, max_size=8), st.sampled_from([1, 4000]))
@settings(max_examples=60)
def test_sorting_and_matching_agree_with_pandas(keys, run):
    frame = pd.DataFrame(keys, columns=["text", "number"], dtype=object).astype({"text": "str", "number": "Int64"})
    frame = frame.take(np.arange(len(keys)).repeat(run)).reset_index(drop=True).reset_index()
    key = ["text", "number"]
    assert in_order(frame, key)["index"].tolist() == frame.sort_values([*key, "index"])["index"].tolist()
    assert repeats(frame, key).tolist() == frame.duplicated(key, keep=False).tolist()
    assert positions(frame["text"], ["b", "a"]).tolist() == pd.Index(["b", "a"]).get_indexer(frame["text"]).tolist()
    assert positions(frame["number"], [5, 0]).tolist() == [{5: 0, 0: 1}.get(n, -1) for n in frame["number"].fillna(1)]
    pd.testing.assert_frame_equal(kept(frame, frame["text"] != "a"), frame[frame["text"] != "a"])
