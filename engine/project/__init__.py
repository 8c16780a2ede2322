"""Projects: data, named analyses and their results, in one file."""

from engine.project.container import open_project, save_project
from engine.project.model import Outcome, Project, Study

__all__ = ["Outcome", "Project", "Study", "open_project", "save_project"]
