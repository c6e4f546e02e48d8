from apps.samples.models.layer import Layer, LayerState, Side
from apps.samples.models.project import Client, Project
from apps.samples.models.sample import Sample, Sampler
from apps.samples.models.work_item import WorkItem

__all__ = ["Client", "Layer", "LayerState", "Project", "Sample", "Sampler", "Side", "WorkItem"]
