"""cloudpickle, which joblib, dask and ray use, copies a script's classes and functions whole."""

import pickle

import cloudpickle

import numex_dsl as numex

RECORDS = """\
import threading
import numex_dsl as numex
from numex_dsl import Int, List

lock = threading.Lock()
Children = List["Tree"]

class Leaf(numex.Record):
    weight: Int

class Tree(numex.Record):
    leaf: "Leaf"
    children: "Children"

    def heavier(self, by: "Amount") -> "Leaf":
        weights: List[Int] = [child.leaf.weight for child in self.children]
        return Leaf(weight=self.leaf.weight + sum(weights) + by)

Amount = int

class Forest(Tree):
    pass

tree = Forest(leaf=Leaf(weight=1), children=[Tree(leaf=Leaf(weight=2), children=[])])
"""


def test_a_record_travels_to_another_process_and_works_there(python, tmp_path):
    (tmp_path / "sender.py").write_text(
        RECORDS + "import cloudpickle\nopen('sent', 'wb').write(cloudpickle.dumps(tree))"
    )
    (tmp_path / "receiver.py").write_text(
        "import pickle, numex_dsl as numex\n"
        "tree = pickle.load(open('sent', 'rb'))\n"
        "print(numex.evaluate(numex.let(tree, lambda t: t.heavier(4))))\n"
        "print(numex.evaluate(tree) == tree)"
    )
    python("sender.py")
    assert python("receiver.py") == ["Leaf(weight=7)", "True"]


def test_a_record_class_still_works_after_a_copy_of_it_comes_back(module):
    tree = module(RECORDS).tree
    assert pickle.loads(cloudpickle.dumps(tree)) == tree
    assert numex.evaluate(numex.let(tree, lambda t: t.heavier(4).weight)) == 7


def test_a_record_class_does_not_take_the_variables_of_its_function_along():
    unrelated = (n for n in range(3))  # No pickler can copy a generator.

    class Point(numex.Record):
        x: "numex.Int"

    assert pickle.loads(cloudpickle.dumps(Point(x=next(unrelated)))) == Point(x=0)
