"""The simulated laboratory's dealings with its clients."""

from apps.accounts.models import User
from apps.accounts.services import save_user
from apps.delivery.models import Way
from apps.delivery.services import deliver
from apps.reports.models import Report
from apps.samples.models import Project

PARTIES = {
    "owner": "Chủ đầu tư (mô phỏng)",
    "contractor": "Công ty Xây lắp (mô phỏng)",
    "consultant": "Công ty Tư vấn giám sát (mô phỏng)",
    "co_signers": ["consultant"],
}


def serve(administrator: User, supervisor: User, consultant: User, project: Project) -> None:
    """Deliver some of the project's reports, and open them all to its consultant."""
    save_user(administrator, consultant, projects=[project])
    sound = [each for each in Report.objects.for_lists().current().filter(project=project) if not each.basis_withdrawn]
    deliver(supervisor, sound[:3], Way.LINK, project.consultant)
    deliver(supervisor, sound[-2:], Way.HAND, project.contractor)
