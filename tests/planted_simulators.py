"""A small tableau simulator that shares no code with the package, and copies of it with one fault each.

It follows Aaronson and Gottesman, "Improved simulation of stabilizer circuits" (2004): n destabilizers and then n
stabilizers, each a row of the bit matrices x and z, with r = 1 for a minus sign.
"""

import random

import numpy as np


class Reference:
    @classmethod
    def run(cls, circuit):
        simulator = cls(circuit.num_qubits)
        for name, qubits in simulator.gates_of(circuit):
            simulator.apply(name, qubits)
        return simulator.state(), simulator.record

    def __init__(self, n):
        self.n = n
        self.x = np.eye(2 * n, n, dtype=bool, order="F")
        self.z = np.eye(2 * n, n, -n, dtype=bool, order="F")
        self.r = np.zeros(2 * n, bool)
        self.record = []
        self.random = random.Random(0)  # The same coins in each call, which is no fault.

    def gates_of(self, circuit):
        return [(line.name, [each.value for each in group]) for line in circuit for group in line.target_groups()]

    def apply(self, name, qubits):
        getattr(self, name)(*qubits)

    def state(self):
        return self.x, self.z, self.r

    def X(self, a):
        self.r ^= self.z[:, a]

    def Y(self, a):
        self.r ^= self.x[:, a] ^ self.z[:, a]

    def Z(self, a):
        self.r ^= self.x[:, a]

    def H(self, a):
        self.r ^= self.x[:, a] & self.z[:, a]
        self.x[:, a], self.z[:, a] = self.z[:, a].copy(), self.x[:, a].copy()

    def S(self, a):
        self.r ^= self.x[:, a] & self.z[:, a]
        self.z[:, a] ^= self.x[:, a]

    def S_DAG(self, a):
        self.z[:, a] ^= self.x[:, a]
        self.r ^= self.x[:, a] & self.z[:, a]

    def CX(self, a, b):
        self.r ^= self.x[:, a] & self.z[:, b] & (self.x[:, b] == self.z[:, a])
        self.x[:, b] ^= self.x[:, a]
        self.z[:, a] ^= self.z[:, b]

    def CZ(self, a, b):
        self.r ^= self.x[:, a] & self.x[:, b] & (self.z[:, a] ^ self.z[:, b])
        self.z[:, a] ^= self.x[:, b]
        self.z[:, b] ^= self.x[:, a]

    def SWAP(self, a, b):
        self.x[:, [a, b]] = self.x[:, [b, a]]
        self.z[:, [a, b]] = self.z[:, [b, a]]

    def M(self, a):
        self.record.append(self.collapse(a))

    def R(self, a):
        self.r ^= self.z[:, a] & self.collapse(a)

    def collapse(self, a):
        anticommuting = self.n + np.flatnonzero(self.x[self.n :, a])
        if len(anticommuting) == 0:
            return self.certain_outcome(a)
        pivot = anticommuting[0]
        self.multiply_by(pivot, self.rows_to_mend(a, pivot))
        self.keep_as_destabilizer(pivot)
        outcome = self.coin(a)
        self.x[pivot] = False
        self.z[pivot] = np.arange(self.n) == a
        self.r[pivot] = outcome
        return outcome

    def certain_outcome(self, a):
        x, z, r = np.zeros(self.n, bool), np.zeros(self.n, bool), False
        for row in self.n + np.flatnonzero(self.x[: self.n, a]):
            r ^= self.r[row] ^ self.sign_of_product(self.x[row], self.z[row], x, z)
            x ^= self.x[row]
            z ^= self.z[row]
        return bool(r)

    def rows_to_mend(self, a, pivot):
        rows = np.flatnonzero(self.x[:, a])
        return rows[rows != pivot]

    def multiply_by(self, pivot, rows):
        self.r[rows] ^= self.r[pivot] ^ self.sign_of_product(self.x[pivot], self.z[pivot], self.x[rows], self.z[rows])
        self.x[rows] ^= self.x[pivot]
        self.z[rows] ^= self.z[pivot]

    def sign_of_product(self, x1, z1, x2, z2):
        """Each Pauli is i^(x·z) X^x Z^z, and moving Z past X brings i²."""
        powers_of_i = 2 * (z1 & x2) + (x1 & z1) + (x2 & z2) - ((x1 ^ x2) & (z1 ^ z2))
        return powers_of_i.sum(axis=-1) % 4 == 2

    def keep_as_destabilizer(self, row):
        self.x[row - self.n] = self.x[row]
        self.z[row - self.n] = self.z[row]

    def coin(self, a):
        return self.random.random() < 0.5


def rewriting(rule):
    """The simulator that applies the gates ``rule(name, qubits)`` in place of each one."""

    class Rewriting(Reference):
        def apply(self, name, qubits):
            for new_name, new_qubits in rule(name, qubits):
                super().apply(new_name, new_qubits)

    return Rewriting


def dropping(is_dropped):
    return rewriting(lambda name, qubits: [] if is_dropped(name, qubits) else [(name, qubits)])


def replacing(old, new):
    return rewriting(lambda name, qubits: [(new if name == old else name, qubits)])


class HWithoutSign(Reference):
    def H(self, a):
        self.x[:, a], self.z[:, a] = self.z[:, a].copy(), self.x[:, a].copy()


class CXWithHalfItsSign(Reference):
    def CX(self, a, b):
        self.r ^= self.x[:, a] & self.z[:, b] & self.x[:, b] & self.z[:, a]
        super().CX(a, b)


class SwapOfXAlone(Reference):
    def SWAP(self, a, b):
        self.x[:, [a, b]] = self.x[:, [b, a]]


class LastGateLost(Reference):
    def gates_of(self, circuit):
        return super().gates_of(circuit)[:-1]


class FirstTargetAlone(Reference):
    def gates_of(self, circuit):
        return [(line.name, [each.value for each in line.target_groups()[0]]) for line in circuit]


class BeginsInOne(Reference):
    def __init__(self, n):
        super().__init__(n)
        self.r[-1] = n > 2


class QubitsReversed(Reference):
    def state(self):
        return self.x[:, ::-1], self.z[:, ::-1], self.r


class OneQubitTooMany(Reference):
    def __init__(self, n):
        super().__init__(n + 1)


class OneStabilizerTooFew(Reference):
    def state(self):
        return [part[self.n : -1] for part in super().state()]


class YWrongInFullWord(Reference):
    def Y(self, a):
        if self.n == 32 and a == 31:
            self.X(a)
        else:
            super().Y(a)


class CertainOutcomeIsZero(Reference):
    def certain_outcome(self, a):
        return False


class CertainOutcomeWithoutProductSigns(Reference):
    def certain_outcome(self, a):
        return bool(self.r[self.n :][self.x[: self.n, a]].sum() % 2)


class ProductsWithoutSigns(Reference):
    def sign_of_product(self, x1, z1, x2, z2):
        return False


class NoCollapse(Reference):
    def M(self, a):
        self.record.append(self.coin(a) if self.x[self.n :, a].any() else self.certain_outcome(a))


class DestabilizersNotMended(Reference):
    def rows_to_mend(self, a, pivot):
        rows = super().rows_to_mend(a, pivot)
        return rows[rows >= self.n]


class RecordInverted(Reference):
    def M(self, a):
        self.record.append(not self.collapse(a))


class RecordBackwards(Reference):
    def M(self, a):
        self.record.insert(0, self.collapse(a))


class ResetRecorded(Reference):
    def R(self, a):
        super().R(a)
        self.record.append(False)


class ResetWithoutFlip(Reference):
    def R(self, a):
        self.collapse(a)


class CoinAlwaysZero(Reference):
    def coin(self, a):
        return False


class CoinZeroOnOneQubit(Reference):
    def coin(self, a):
        return a != 2 and super().coin(a)


class CoinBiased(Reference):
    def coin(self, a):
        return self.random.random() < 0.25


class CoinAlternating(Reference):
    def coin(self, a):
        return len(self.record) % 2 == 1


class CoinZeroIfEntangled(Reference):
    def M(self, a):
        rows = self.x[self.n :, a], self.z[self.n :, a]
        self.is_entangled = rows[0].any() and rows[1].any() and (rows[0] != rows[1]).any()
        super().M(a)

    def coin(self, a):
        return not getattr(self, "is_entangled", False) and super().coin(a)


def with_hidden_ones(probability):
    """The simulator whose resets find an entangled qubit at 1 so often. Its measurements are fair."""

    class BiasedResets(Reference):
        def apply(self, name, qubits):
            self.probability = probability if name == "R" else 0.5
            super().apply(name, qubits)

        def coin(self, a):
            return self.random.random() < self.probability

    return BiasedResets
