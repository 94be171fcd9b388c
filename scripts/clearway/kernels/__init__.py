"""Compiled simulation kernels: arrays and numbers in and out."""
