from apps.accounts.roles import Permission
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
