"""The problem as pymoo knows one, solved by its NSGA-II. It needs `pip install pymoo`."""

import random

from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.sampling.rnd import PermutationRandomSampling

from deap_mcgrp import Kit


class Routing(ElementwiseProblem):
    def __init__(self, kit: Kit):
        super().__init__(n_var=kit.size, n_obj=2, n_ieq_constr=1, xl=0, xu=kit.size - 1, vtype=int)
        self.kit = kit

    def _evaluate(self, x, out, *args, **kwargs):
        plan = self.kit.split(x)
        out["F"], out["G"] = [plan.cost, plan.balance], [float(plan.excess)]


def nsga2(kit: Kit, size: int = 40):
    algorithm = NSGA2(
        size, PermutationRandomSampling(), crossover=OrderCrossover(), mutation=InversionMutation()
    )
    algorithm.setup(Routing(kit), termination=NoTermination(), seed=random.getrandbits(32))
    while algorithm.has_next():
        algorithm.next()
        yield
