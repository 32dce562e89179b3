# Lets a driver start its executors. On EKS, the annotation gives all of them their S3 access.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: spark
  namespace: churnline
  annotations:
    eks.amazonaws.com/role-arn: arn:aws:iam::ACCOUNT:role/churnline
---
apiVersion: rbac.authorization.k8s.io/v1
kind: Role
metadata: {name: spark-driver, namespace: churnline}
rules:
  - apiGroups: [""]
    resources: [pods, services, configmaps, persistentvolumeclaims]
    verbs: [create, get, list, watch, patch, delete, deletecollection]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: RoleBinding
metadata: {name: spark-driver, namespace: churnline}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: Role, name: spark-driver}
subjects:
  - {kind: ServiceAccount, name: spark, namespace: churnline}
