"""Runs the commands, and reads what rbc_report writes."""
import os
import subprocess
import sys
from html.parser import HTMLParser
from pathlib import Path

import h5py
import pandas as pd
from quick_mpi import quick_mpi

HERE = Path(__file__).resolve().parent
DNS = os.environ.get("RBC_DNS", "rbc_dns")
POST = os.environ.get("RBC_POST", "rbc_post")
REPORT = Path(POST).with_name("rbc_report")
sys.path.insert(0, str(HERE.parents[1] / "python"))


def launch(*words, status=0):
    # The launcher has to find rbc_post by itself.
    environment = {name: value for name, value in os.environ.items() if name != "RBC_POST"}
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=600,
                          env={**environment, **quick_mpi(), "RBC_PYTHON": sys.executable})
    assert done.returncode == status, done.stdout + done.stderr
    return done


def simulate(directory, *settings):
    launch(DNS, HERE / "flow.ini",
           *(f"--set={text}" for text in (f"output.directory={directory}", *settings)))
    return directory


def stored(run, path):
    with h5py.File(run / "statistics.h5", "r") as file:
        return file[path][()]


def points(source, curve, panel="a"):
    """Of one curve of a figure's CSV."""
    table = pd.read_csv(source, float_precision="round_trip")
    found = table[table.curve.str.fullmatch(curve) & (table.panel == panel)]
    assert len(found), set(table.curve)
    return found


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags = []
        self.text = ""
        self.feed(source)

    def handle_starttag(self, name, attributes):
        self.tags.append((name, dict(attributes)))

    def handle_data(self, data):
        if self.tags and self.tags[-1][0] != "style":
            self.text += data + " "

    def values(self, attribute, name=None):
        return [found[attribute] for tag, found in self.tags
                if attribute in found and name in (None, tag)]
