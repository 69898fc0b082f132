"""Fits one network by quantile regression, and writes its weights as package network reads them.

The arguments are a file of rows as rows.go describes them, the network's shape as JSON, and a seed.
"""

import json
import sys

import numpy
import torch

# With more epochs or less decay, the network learns its seasons by heart and scores worse on later ones.
EPOCHS, BATCH, PEAK_RATE, WEIGHT_DECAY = 8, 1024, 3e-3, 0.3
# Noise on the inputs keeps the network smooth. Inputs that do not apply stay 0.
INPUT_NOISE = 0.05
# The outer quantiles have few rows beyond them, so they weigh more here than in the weighted interval score.
QUANTILE_WEIGHTS = torch.tensor([2, 2.5, 3, 3.5, 4, 3.5, 3, 2.5, 2])[:, None]
# The first periods have the smallest errors. Those after the fourth serve only series that are late.
HORIZON_WEIGHTS = torch.tensor([1.3, 1.1, 1, 0.9, 0.3, 0.15, 0.1])

path, shape, seed = sys.argv[1], json.loads(sys.argv[2]), int(sys.argv[3])
torch.manual_seed(seed)
torch.set_num_threads(1)
torch.set_flush_denormal(True)

horizons, probabilities = shape["Horizons"], torch.tensor(shape["Probabilities"])[:, None]
rows = torch.from_numpy(numpy.fromfile(path, "<f4").reshape(-1, shape["Columns"]))
weights, changes, inputs = rows[:, :1], rows[:, 1 : 1 + horizons], rows[:, 1 + horizons :]
weights = weights / weights.mean() * changes.isfinite() * HORIZON_WEIGHTS
changes = changes.nan_to_num()

first = torch.nn.Linear(inputs.shape[1], shape["Widths"][0])
second = torch.nn.Linear(*shape["Widths"])
last = torch.nn.Linear(shape["Widths"][1], len(probabilities) * horizons)
direct = torch.nn.Linear(inputs.shape[1], horizons)
layers = torch.nn.ModuleList([first, second, last, direct])
last.weight.data *= 0.1
direct.weight.data *= 0


def quantiles(x):
    """Returns them by row, probability and horizon. Each lies a positive step beyond the one nearer the median."""
    middle = len(probabilities) // 2
    outputs = last(second(first(x).relu()).relu()).view(len(x), -1, horizons)
    median, steps = (outputs[:, middle] + direct(x))[:, None], outputs.clamp(*shape["LogSteps"]).exp()
    below, above = steps[:, :middle].flip(1).cumsum(1).flip(1), steps[:, middle + 1 :].cumsum(1)
    return torch.cat([median - below, median, median + above], 1)


batches = len(rows) // BATCH
optimiser = torch.optim.AdamW(layers.parameters(), weight_decay=WEIGHT_DECAY, fused=True)
schedule = torch.optim.lr_scheduler.OneCycleLR(
    optimiser, PEAK_RATE, EPOCHS * batches, pct_start=0.1, anneal_strategy="linear", cycle_momentum=False
)
for _ in range(EPOCHS):
    for batch in torch.randperm(len(rows))[: batches * BATCH].view(batches, BATCH):
        x = inputs[batch]
        predicted = quantiles(x + INPUT_NOISE * torch.randn_like(x) * (x != 0))
        # This is the gradient of the pinball loss.
        slopes = (predicted > changes[batch, None]).float() - probabilities
        optimiser.zero_grad()
        predicted.backward(slopes * QUANTILE_WEIGHTS * weights[batch, None] / BATCH)
        optimiser.step()
        schedule.step()

values = torch.cat([part.flatten() for layer in layers for part in (layer.weight.T, layer.bias)]).detach()
values = (values * shape["Resolution"]).round()
assert values.abs().max() < 2**15, "a weight is too large for the file"
sys.stdout.buffer.write(values.numpy().astype("<i2").tobytes())
