"""The record of the public API, and the generated parts of the front ends; see CONTRIBUTING.md."""
