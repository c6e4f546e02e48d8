from rest_framework import serializers

from apps.accounts.roles import Permission
from apps.accounts.signers import OF_A_PROJECT
from apps.samples import services
from apps.samples.filters import ClientFilter, ProjectFilter, WorkItemFilter
from apps.samples.models import Client, Project, WorkItem
from apps.web.api.serializers import RecordSerializer
from apps.web.api.views import RecordViewSet


class ClientSerializer(RecordSerializer):
    class Meta:
        model = Client
        exclude = ["search_text"]


class ProjectSerializer(RecordSerializer):
    co_signers = serializers.ListField(
        child=serializers.ChoiceField([each.value for each in OF_A_PROJECT]),
        max_length=len(OF_A_PROJECT),
        required=False,
        help_text="Signature boxes that its reports add to the laboratory's.",
    )

    class Meta:
        model = Project
        exclude = ["search_text"]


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
