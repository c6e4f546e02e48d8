from typing import Any

from rest_framework import serializers

from apps.accounts.api.serializers import standards_field
from apps.accounts.roles import Permission
from apps.accounts.signers import OF_A_PROJECT
from apps.core import registry
from apps.samples import services
from apps.samples.filters import ClientFilter, ProjectFilter, WorkItemFilter
from apps.samples.models import Client, Project, WorkItem
from apps.web.api.serializers import RecordSerializer
from apps.web.api.views import RecordViewSet


class ClientSerializer(RecordSerializer):
    class Meta:
        model = Client
        exclude = ["search_text"]


class CompactionStandardField(serializers.CharField):
    """One entry of a project's `standards`, under a name of its own."""

    key = "22-tcn-333"

    def get_attribute(self, instance: Project) -> str:
        return str(instance.standards.get(self.key, ""))

    def to_internal_value(self, data: Any) -> str:
        offered = serializers.ChoiceField(list(registry.standard_choices()[self.key].options))
        return str(offered.run_validation(data))


class ProjectSerializer(RecordSerializer):
    standards = standards_field()
    compaction_standard = CompactionStandardField(
        required=False, allow_blank=True, help_text="The entry `22-tcn-333` of `standards`."
    )
    co_signers = serializers.ListField(
        child=serializers.ChoiceField([each.value for each in OF_A_PROJECT]),
        max_length=len(OF_A_PROJECT),
        required=False,
        help_text="Signature boxes that its reports add to the laboratory's.",
    )

    class Meta:
        model = Project
        exclude = ["search_text"]

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        """A record that is sent back whole has the compaction standard twice, and the one that was changed counts."""
        key, stored = CompactionStandardField.key, self.instance.standards if self.instance else {}
        if (option := given.pop("compaction_standard", stored.get(key, ""))) != stored.get(key, ""):
            given["standards"] = {**given.get("standards", stored), key: option}
        return given


class WorkItemSerializer(RecordSerializer):
    class Meta:
        model = WorkItem
        exclude = ["search_text"]


class ClientViewSet(RecordViewSet):
    reading, writing = Permission.VIEW, Permission.REGISTER
    queryset = Client.objects.all()
    serializer_class = ClientSerializer
    filterset_class = ClientFilter
    service = staticmethod(services.save_client)


class ProjectViewSet(RecordViewSet):
    reading, writing = Permission.VIEW, Permission.REGISTER
    queryset = Project.objects.all()
    serializer_class = ProjectSerializer
    filterset_class = ProjectFilter
    service = staticmethod(services.save_project)


class WorkItemViewSet(RecordViewSet):
    reading, writing = Permission.VIEW, Permission.REGISTER
    queryset = WorkItem.objects.all()
    serializer_class = WorkItemSerializer
    filterset_class = WorkItemFilter
    service = staticmethod(services.save_work_item)
