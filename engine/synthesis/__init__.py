"""Synthetic and downscaled monthly river flow, from a joint conditional density network."""

from engine.synthesis.downscaling import run as downscale
from engine.synthesis.settings import DownscaleInputs, DownscaleSettings, SynthesisInputs, SynthesisSettings
from engine.synthesis.synthesizing import run as synthesize

__all__ = ["DownscaleInputs", "DownscaleSettings", "SynthesisInputs", "SynthesisSettings", "downscale", "synthesize"]
